package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestVetScripts(t *testing.T) { testscript.Run(t, scriptParams(t, "testdata/vet")) }
