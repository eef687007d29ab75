package cluster

import (
	"fmt"
	"testing"
)

func TestAssignmentIsEvenAndSteady(t *testing.T) {
	var units [][]string
	for i := range 3000 {
		units = append(units, []string{fmt.Sprint("line", i)})
	}
	l := newLayout(units)
	three, four := l.assign([]string{"a", "b", "c"}), l.assign([]string{"a", "b", "c", "d"})
	load, needless := map[string]int{}, 0
	for name, node := range four {
		if load[node]++; node != "d" && node != three[name] {
			needless++
		}
	}
	if got := fmt.Sprint(load); got != "map[a:750 b:750 c:750 d:750]" {
		t.Errorf("the loads are %s", got)
	}
	if needless > len(units)/20 {
		t.Errorf("%d lines moved between the old nodes", needless)
	}
}

func TestLayoutIgnoresTheOrderOfTheFile(t *testing.T) {
	one, other := newLayout([][]string{{"c"}, {"b", "a"}}), newLayout([][]string{{"a", "b"}, {"c"}})
	if apart := newLayout([][]string{{"a"}, {"b"}, {"c"}}); one.digest != other.digest || one.digest == apart.digest {
		t.Errorf("digests: %s, reordered %s, regrouped %s", one.digest, other.digest, apart.digest)
	}
}
