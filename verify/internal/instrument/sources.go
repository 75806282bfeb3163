package instrument

import (
	"embed"
	"io/fs"
)

//go:embed *.go
var files embed.FS

// Sources returns this package's source, which decides what the rewritten library is.
func Sources() fs.FS { return files }
