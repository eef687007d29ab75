package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"slices"
	"strings"
)

// mutant is one change to one condition.
type mutant struct {
	id    int
	place string // file and line
	// name stays the same while other code moves.
	name string
}

// condition is a test that holds no && or ||, with the constants that remove it.
type condition struct {
	ast.Expr
	removals []bool
}

// conditions finds those of a function: what an if, a for or a case tests, each
// operand of && and ||, and each comparison that is returned.
func conditions(body ast.Node) (found []condition) {
	add := func(e ast.Expr, removals ...bool) {
		if e == nil {
			return
		}
		inner := ast.Unparen(e)
		if not, ok := inner.(*ast.UnaryExpr); ok && not.Op == token.NOT {
			inner = ast.Unparen(not.X)
		}
		if !isLogical(inner) {
			found = append(found, condition{e, removals})
		}
	}
	ast.Inspect(body, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.IfStmt:
			add(n.Cond, true, false)
		case *ast.ForStmt:
			add(n.Cond, false)
		case *ast.SwitchStmt:
			for _, clause := range n.Body.List {
				if c, ok := clause.(*ast.CaseClause); ok && n.Tag == nil {
					for _, e := range c.List {
						add(e, true, false)
					}
				}
			}
		case *ast.BinaryExpr:
			if isLogical(n) {
				add(n.X, n.Op == token.LAND)
				add(n.Y, n.Op == token.LAND)
			}
		case *ast.ReturnStmt:
			for _, e := range n.Results {
				if b, ok := e.(*ast.BinaryExpr); ok && b.Op.Precedence() == token.EQL.Precedence() {
					add(e, true, false)
				}
			}
		}
		return true
	})
	return found
}

func isLogical(e ast.Expr) bool {
	b, ok := e.(*ast.BinaryExpr)
	return ok && (b.Op == token.LAND || b.Op == token.LOR)
}

// insertion is text to put into a file at an offset.
type insertion struct {
	at   int
	text string
}

// rewrite wraps every condition of a file in the switches of its mutants, whose
// IDs go on from those that are given.
func rewrite(path, source string, mutants []mutant) (string, []mutant, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, 0)
	if err != nil {
		return "", nil, err
	}
	offset := func(p token.Pos) int { return files.Position(p).Offset }
	text := func(n ast.Node) string {
		return strings.Join(strings.Fields(source[offset(n.Pos()):offset(n.End())]), " ")
	}
	var insertions []insertion
	seen := map[string]int{}
	for _, decl := range file.Decls {
		f, ok := decl.(*ast.FuncDecl)
		if !ok || f.Body == nil {
			continue
		}
		owner := f.Name.Name
		if f.Recv != nil {
			owner = strings.TrimPrefix(text(f.Recv.List[0].Type), "*") + "." + owner
		}
		for _, c := range conditions(f.Body) {
			place := fmt.Sprintf("%s:%d", filepath.Base(path), files.Position(c.Pos()).Line)
			on := func(change string) string {
				name := fmt.Sprintf("%s: %s is %s", owner, text(c), change)
				seen[name]++
				if seen[name] > 1 { // one reason must not excuse them all
					name += fmt.Sprintf(" (%d)", seen[name])
				}
				mutants = append(mutants, mutant{len(mutants) + 1, place, name})
				return fmt.Sprintf("mutantOn == %d", len(mutants))
			}
			before := "("
			for _, value := range c.removals {
				if value {
					before += on("true") + " || "
				} else {
					before += "!(" + on("false") + ") && "
				}
			}
			before += "(" + on("negated") + ") != ("
			insertions = append(insertions, insertion{offset(c.Pos()), before}, insertion{offset(c.End()), "))"})
		}
	}
	slices.SortStableFunc(insertions, func(a, b insertion) int { return b.at - a.at })
	for _, in := range insertions {
		source = source[:in.at] + in.text + source[in.at:]
	}
	return source, mutants, nil
}
