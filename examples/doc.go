// Package examples holds runnable programs, a folder each. Its own test explores the schedules of theirs.
package examples
