package policy

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"
)

// usage says of each field that has been seen whether it was ever set. A type
// that has been seen is listed under its own name.
type usage map[string]bool

func (u usage) note(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			u.note(v.Elem())
		}
	case reflect.Slice:
		for i := range v.Len() {
			u.note(v.Index(i))
		}
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[Window]() { // the line's own, as it was stored
			return
		}
		u[v.Type().Name()] = true
		for field, value := range v.Fields() {
			if name := v.Type().Name() + "." + field.Name; field.IsExported() {
				u[name] = u[name] || !value.IsZero()
				u.note(value)
			}
		}
	default:
	}
}

// eventTypes reads the package's source for the types that are events.
func eventTypes(t *testing.T) (names []string) {
	files, _ := filepath.Glob("*.go")
	for _, name := range files {
		if strings.HasSuffix(name, "_test.go") {
			continue
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for _, declaration := range file.Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && f.Name.Name == "apply" && f.Recv != nil {
				names = append(names, types.ExprString(f.Recv.List[0].Type))
			}
		}
	}
	if len(names) == 0 {
		t.Fatal("no event is declared")
	}
	return names
}

func TestExplorerTriesEveryEventAndSetting(t *testing.T) {
	used := usage{}
	forEachLine(t, func(_ *testing.T, e *explorer) {
		// Only the search's own moves count, so its probes are left out.
		e.watch = func(event Event, _ []Action, _ time.Time) { used.note(reflect.ValueOf(event)) }
		for _, start := range e.starts {
			r := e.begin(start)
			for _, s := range r.sides {
				used.note(reflect.ValueOf(e.configOf(s)))
			}
			e.tryAll(r.world, 2)
		}
	})
	for _, name := range eventTypes(t) {
		if !used[name] {
			t.Errorf("no line's alphabet has the event %s", name)
		}
	}
	for name, set := range used {
		if !set {
			t.Errorf("no line sets %s", name)
		}
	}
}

// tryAll makes every sequence of so many moves.
func (e *explorer) tryAll(w *world, depth int) {
	if depth == 0 {
		return
	}
	c := new(copier)
	for _, m := range w.possible(nil, e.alphabet) {
		r := e.fork(w, c)
		r.make(m)
		e.tryAll(r.world, depth-1)
	}
}
