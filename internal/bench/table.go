package main

import "fmt"

const tableHead = "| work | ours | peer | figure | target | result |\n| --- | --- | --- | --- | --- | --- |\n"

// row is one line of the table. Without a target it is only a measurement.
type row struct {
	work, ours, peer, figure, target string
	met                              bool
}

func (r row) String() string {
	result := "**missed**"
	if r.target == "" {
		result = ""
	} else if r.met {
		result = "met"
	}
	return fmt.Sprintf("| %s | %s | %s | %s | %s | %s |", r.work, r.ours, r.peer, r.figure, r.target, result)
}
