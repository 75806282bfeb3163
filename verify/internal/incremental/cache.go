package incremental

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"os"
	"slices"

	"github.com/rogpeppe/go-internal/cache"
)

// A Digest is a SHA-256 sum.
type Digest [sha256.Size]byte

// A Cache keeps outputs on disk, in the go command's format, which several processes can share.
// It is only ever a shortcut: a nil Cache, and one that cannot be read or written, hold nothing.
type Cache struct {
	store *cache.Cache
	// program stands for the analyzers' code.
	program Digest
}

// OpenCache returns the cache in a folder, or nil if it cannot be used. The analyzers that use it must
// depend on nothing but the package at hand and the running program.
func OpenCache(folder string) *Cache {
	executable, err := os.Executable()
	if err != nil {
		return nil
	}
	program, err := cache.FileHash(executable)
	if err != nil || os.MkdirAll(folder, 0o777) != nil {
		return nil
	}
	store, err := cache.Open(folder)
	if err != nil {
		return nil
	}
	// At most once a day, this removes what has not been used for five.
	store.Trim()
	return &Cache{store, program}
}

func (c *Cache) actionID(key Digest) cache.ActionID {
	return sha256.Sum256(slices.Concat(c.program[:], key[:]))
}

func (c *Cache) get(key Digest, into *output) bool {
	if c == nil {
		return false
	}
	stored, _, err := c.store.GetBytes(c.actionID(key))
	return err == nil && gob.NewDecoder(bytes.NewReader(stored)).Decode(into) == nil
}

func (c *Cache) put(key Digest, o output) {
	var stored bytes.Buffer
	if c != nil && gob.NewEncoder(&stored).Encode(o) == nil {
		c.store.PutBytes(c.actionID(key), stored.Bytes())
	}
}
