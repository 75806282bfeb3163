//go:build !unix

package main

import (
	"log"
	"time"
)

func processorTime() time.Duration {
	log.Fatal("processor time is measured only on Unix; leave that workload out with -workloads")
	return 0
}
