package policy

import (
	"fmt"
	"math/bits"
	"reflect"
	"slices"
	"time"
	"unsafe"
)

// This file copies and fingerprints a world. It is the only part of the
// explorer that looks inside a Line, and it goes by types, so a new field is
// never missed. Reflection runs once a type; the rest is offsets.

// layout lists the leaves of a type, with its structs and arrays flattened.
type layout struct {
	of     reflect.Type
	leaves []leaf
	arrays []*layout // of this type, by length
	index  int       // among all layouts
}

type leaf struct {
	kind   leafKind
	offset uintptr
	target *layout // of a pointer or a slice
}

type leafKind uint8

const (
	byteLeaf leafKind = iota
	wordLeaf
	stringLeaf
	timeLeaf
	callLeaf
	pointerLeaf
	sliceLeaf
	constPointerLeaf // to something that never changes, so copies share it
	constSliceLeaf
	funcLeaf
	// A line's clock and its count of calls are copied, but are no part of its state.
	clockLeaf
	counterLeaf
)

type sliceHeader struct {
	data     unsafe.Pointer
	len, cap int
}

// layouts is filled as types are met, so the explorer keeps to one goroutine.
var layouts = map[reflect.Type]*layout{}

func layoutOf(t reflect.Type) *layout {
	l := layouts[t]
	if l == nil {
		l = &layout{of: t, index: len(layouts)}
		layouts[t] = l
		l.add(t, 0, false)
	}
	return l
}

func (l *layout) array(length int) *layout {
	for len(l.arrays) <= length {
		l.arrays = append(l.arrays, layoutOf(reflect.ArrayOf(len(l.arrays), l.of)))
	}
	return l.arrays[length]
}

func (l *layout) add(t reflect.Type, offset uintptr, inConfig bool) {
	put := func(kind leafKind, target *layout) { l.leaves = append(l.leaves, leaf{kind, offset, target}) }
	switch kind := t.Kind(); {
	case t == reflect.TypeFor[time.Time]():
		put(timeLeaf, nil)
	case t == reflect.TypeFor[CallID]():
		put(callLeaf, nil)
	case t == reflect.TypeFor[*settings]():
		put(constPointerLeaf, nil)
	case kind == reflect.Struct:
		l.addFields(t, offset, inConfig || t == reflect.TypeFor[Config]())
	case kind == reflect.Array:
		for i := range uintptr(t.Len()) {
			l.add(t.Elem(), offset+i*t.Elem().Size(), inConfig)
		}
	case kind == reflect.String:
		put(stringLeaf, nil)
	case kind == reflect.Func:
		put(funcLeaf, nil)
	case kind == reflect.Pointer:
		put(pointerLeaf, layoutOf(t.Elem()))
	case kind == reflect.Slice && inConfig:
		put(constSliceLeaf, nil)
	case kind == reflect.Slice:
		put(sliceLeaf, layoutOf(t.Elem()))
	case kind > reflect.Float64:
		panic(fmt.Sprintf("the explorer cannot copy the %v in %v", t, l.of))
	case t.Size() == 8:
		put(wordLeaf, nil)
	default:
		for i := range t.Size() {
			l.leaves = append(l.leaves, leaf{byteLeaf, offset + i, nil})
		}
	}
}

func (l *layout) addFields(t reflect.Type, offset uintptr, inConfig bool) {
	for field := range t.Fields() {
		switch inLine := t == reflect.TypeFor[Line](); {
		case inLine && field.Name == "actions": // each step begins it afresh
		case inLine && field.Name == "now":
			l.leaves = append(l.leaves, leaf{clockLeaf, offset + field.Offset, nil})
		case inLine && field.Name == "lastCall":
			l.leaves = append(l.leaves, leaf{counterLeaf, offset + field.Offset, nil})
		default:
			l.add(field.Type, offset+field.Offset, inConfig)
		}
	}
}

// copier makes deep copies, in which what was one object is still one. Each
// copy takes the memory of the last, as allocating was most of the cost.
type copier struct {
	originals, copies []unsafe.Pointer
	// spare holds the objects of each layout, of which the present copy has taken some.
	spare [][]unsafe.Pointer
	taken []int
}

func (c *copier) allocate(l *layout) unsafe.Pointer {
	for len(c.spare) <= l.index {
		c.spare, c.taken = append(c.spare, nil), append(c.taken, 0)
	}
	i := c.taken[l.index]
	if i == len(c.spare[l.index]) {
		c.spare[l.index] = append(c.spare[l.index], reflect.New(l.of).UnsafePointer())
	}
	c.taken[l.index]++
	return c.spare[l.index][i]
}

func (c *copier) world(w *world) *world {
	c.originals, c.copies = c.originals[:0], c.copies[:0]
	clear(c.taken)
	return (*world)(c.object(layoutOf(reflect.TypeFor[world]()), unsafe.Pointer(w)))
}

func (c *copier) object(l *layout, original unsafe.Pointer) unsafe.Pointer {
	if original == nil {
		return nil
	}
	if i := slices.Index(c.originals, original); i >= 0 {
		return c.copies[i]
	}
	fresh := c.allocate(l)
	c.originals, c.copies = append(c.originals, original), append(c.copies, fresh)
	c.fill(l, fresh, original)
	return fresh
}

func assign[T any](to, from unsafe.Pointer) { *(*T)(to) = *(*T)(from) }

func (c *copier) fill(l *layout, fresh, original unsafe.Pointer) {
	for _, leaf := range l.leaves {
		to, from := unsafe.Add(fresh, leaf.offset), unsafe.Add(original, leaf.offset)
		switch leaf.kind {
		case byteLeaf:
			assign[byte](to, from)
		case wordLeaf, callLeaf, counterLeaf:
			assign[uint64](to, from)
		case stringLeaf:
			assign[string](to, from)
		case timeLeaf, clockLeaf:
			assign[time.Time](to, from)
		case constPointerLeaf, funcLeaf:
			assign[unsafe.Pointer](to, from)
		case constSliceLeaf:
			assign[sliceHeader](to, from)
		case pointerLeaf:
			*(*unsafe.Pointer)(to) = c.object(leaf.target, *(*unsafe.Pointer)(from))
		case sliceLeaf:
			*(*sliceHeader)(to) = c.slice(leaf.target, *(*sliceHeader)(from))
		}
	}
}

func (c *copier) slice(element *layout, s sliceHeader) sliceHeader {
	if s.len == 0 {
		return sliceHeader{}
	}
	array := element.array(s.len)
	data := c.allocate(array)
	c.fill(array, data, s.data)
	return sliceHeader{data, s.len, s.len}
}

// hasher gives one fingerprint to worlds that differ only in the time of day
// and in the numbers of their calls.
type hasher struct {
	sum     uint64
	now     time.Time
	objects []unsafe.Pointer
	calls   []CallID
}

func (h *hasher) world(w *world) uint64 {
	*h = hasher{now: w.now, objects: h.objects[:0], calls: append(h.calls[:0], 0)}
	h.walk(layoutOf(reflect.TypeFor[world]()), unsafe.Pointer(w))
	return h.sum
}

func (h *hasher) mix(word uint64) {
	high, low := bits.Mul64(h.sum^word^0x9e3779b97f4a7c15, 0xd1342543de82ef95)
	h.sum = high ^ low
}

// ordinal numbers things in the order in which they are met.
func ordinal[T comparable](met *[]T, thing T) (place uint64, isNew bool) {
	if i := slices.Index(*met, thing); i >= 0 {
		return uint64(i), false
	}
	*met = append(*met, thing)
	return uint64(len(*met) - 1), true
}

func (h *hasher) walk(l *layout, base unsafe.Pointer) {
	for _, leaf := range l.leaves {
		at := unsafe.Add(base, leaf.offset)
		switch leaf.kind {
		case byteLeaf:
			h.mix(uint64(*(*byte)(at)))
		case wordLeaf:
			h.mix(*(*uint64)(at))
		case stringLeaf:
			h.text(*(*string)(at))
		case timeLeaf:
			h.moment(*(*time.Time)(at))
		case callLeaf:
			place, _ := ordinal(&h.calls, *(*CallID)(at))
			h.mix(place)
		case constPointerLeaf, constSliceLeaf:
			h.mix(uint64(*(*uintptr)(at)))
		case pointerLeaf:
			h.object(leaf.target, *(*unsafe.Pointer)(at))
		case sliceLeaf:
			s := (*sliceHeader)(at)
			h.mix(uint64(s.len))
			h.walk(leaf.target.array(s.len), s.data)
		}
	}
}

func (h *hasher) text(s string) {
	word := uint64(len(s))
	for i := range len(s) {
		if i%7 == 6 {
			h.mix(word)
			word = 0
		}
		word = word<<8 | uint64(s[i])
	}
	h.mix(word)
}

func (h *hasher) moment(t time.Time) {
	if t.IsZero() {
		h.mix(1 << 63)
	} else {
		h.mix(uint64(t.UnixNano() - h.now.UnixNano()))
	}
}

func (h *hasher) object(l *layout, target unsafe.Pointer) {
	if target == nil {
		h.mix(0)
		return
	}
	place, isNew := ordinal(&h.objects, target)
	h.mix(place + 1)
	if isNew {
		h.walk(l, target)
	}
}
