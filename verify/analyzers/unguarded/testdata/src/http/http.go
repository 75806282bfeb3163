// Package http stands in for net/http, which takes seconds to analyze.
package http

type ResponseWriter interface{ WriteHeader(int) }

type Request struct{}

type ServeMux struct{}

func (*ServeMux) HandleFunc(string, func(ResponseWriter, *Request)) {}
