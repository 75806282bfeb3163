module github.com/concgen/concgen/golangci

go 1.26.0

require (
	github.com/concgen/concgen v0.0.0
	github.com/golangci/plugin-module-register v0.1.2
	golang.org/x/tools v0.53.0
)

require github.com/agnivade/levenshtein v1.2.2 // indirect

replace github.com/concgen/concgen => ../
