package config

// The reference page and the editors' schema are written from the struct tags.
//go:generate go test -run IsCurrent$ -update
