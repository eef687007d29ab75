// Package containers holds the tests of the image and the compose files. They
// need Linux, a Docker engine and Compose, but no registry:
//
//	go test -tags containers ./internal/containers
package containers
