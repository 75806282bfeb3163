// Package verify holds the checkers. The ones that run beside a user's code
// need only the standard library, and are copied there from their source.
package verify

import (
	"embed"
	"io/fs"
)

//go:embed internal/gotest internal/hook internal/worker internal/protocol internal/sim
var files embed.FS

// Sources returns the source of those checkers, rooted at this package's folder.
func Sources() fs.FS { return files }
