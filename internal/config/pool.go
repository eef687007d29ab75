package config

// sharePools gives the lines of each pool the limits that any of them states.
func sharePools(r *reader, lines []Line) {
	shareLimit(r, lines, "channels", func(l *Line) *int { return &l.Channels })
	shareLimit(r, lines, "emergency.reserved", func(l *Line) *int { return &l.Emergency.Reserved })
	shareLimit(r, lines, "emergency.preempt", func(l *Line) *bool { return &l.Emergency.Preempt })
	for i, line := range lines {
		path := index("lines", i)
		if line.Emergency.Reserved > line.Channels && !r.failed(path+".channels") {
			r.fail(path+".emergency.reserved", "is more than the line's %d channels", line.Channels)
		}
	}
}

func shareLimit[T comparable](r *reader, lines []Line, key string, limit func(*Line) *T) {
	stated := map[string]*Line{}
	for i := range lines {
		line, path := &lines[i], join(index("lines", i), key)
		if _, given := r.lines[path]; !given || line.Pool == "" {
			continue
		}
		if other := stated[line.Pool]; other == nil {
			stated[line.Pool] = line
		} else if *limit(other) != *limit(line) {
			r.fail(path, "is %v here but %v on line %s: pool %s has one value, so state it once", *limit(line), *limit(other), other.Name, line.Pool)
		}
	}
	for i := range lines {
		if other := stated[lines[i].Pool]; other != nil {
			*limit(&lines[i]) = *limit(other)
		}
	}
}
