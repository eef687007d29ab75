// Package clustertest runs the built binary as a cluster, with a real etcd, and
// breaks it. Each machine is a network namespace, inside one that has no route out.
//
//	go test -tags cluster ./internal/clustertest
package clustertest
