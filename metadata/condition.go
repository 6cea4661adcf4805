package metadata

import "slices"

// condition is a piece of a WHERE clause.
type condition struct {
	sql  string
	args []any
}

func when(sql string, args ...any) condition { return condition{sql, args} }

func (c condition) and(sql string, args ...any) condition { return c.join("AND", sql, args) }
func (c condition) or(sql string, args ...any) condition  { return c.join("OR", sql, args) }

func (c condition) join(operator, sql string, args []any) condition {
	return condition{"((" + c.sql + ") " + operator + " (" + sql + "))", slices.Concat(c.args, args)}
}

// oneOf is true where the column has one of the values.
func oneOf(column string, values []string) condition {
	if len(values) == 0 {
		return when("1 = 0")
	}
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = value
	}
	return when(column+" IN ("+placeholders(len(args))+")", args...)
}
