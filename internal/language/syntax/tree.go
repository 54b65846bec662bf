package syntax

// File holds the statements of a .dpp file by kind, each kind in file order.
type File struct {
	*Source
	Title       string
	About       []string
	Params      []Param
	Randoms     []Random
	Vars        []Var
	Objectives  []Objective
	Constraints []Constraint
	Nodes       []Name
	Links       []Link
	Commands    []Command
}

// Outside is the Node of a statement that stands in no node.
const Outside = -1

// Name is a word and where it stands.
type Name struct {
	Text string
	At   Span
}

// Expr is an expression as written.
type Expr struct {
	Kind  ExprKind
	Value float64 // of a Number
	Name  string  // of a Reference or a Call
	Args  []*Expr
	At    Span
}

// ExprKind is the form of an Expr.
type ExprKind uint8

const (
	Number ExprKind = iota
	Reference
	Call
	Sum
	Negation
	Product
	Quotient
	Power
)

// Param is a constant that can be changed live. Lo and Hi may both be nil.
type Param struct {
	Name          Name
	Value, Lo, Hi *Expr
}

// Random declares random inputs. It has a Law, a Path, or Rows; Rows without
// Probs are replayed in order.
type Random struct {
	Names []Name
	Law   *Expr
	Path  *Name
	Rows  [][]*Expr
	Probs []*Expr
	At    Span // the part after the names
}

// Var gives variables their set: an interval, or Options.
type Var struct {
	Names   []Name
	Joint   bool
	Shared  bool
	Lo, Hi  *Expr
	Options [][]*Expr
	When    [][]Comparison // alternatives, each of which must hold as a whole
	Node    int
}

// Comparison relates two expressions by one of <= >= = != < >.
type Comparison struct {
	Left, Right *Expr
	Op          string
}

// Objective is a cost or a utility. Its name's Text is empty if none was given.
type Objective struct {
	Name     Name
	Maximize bool
	Expr     *Expr
	Node     int
}

// Constraint has one side, or two as in 1 <= x <= 3.
type Constraint struct {
	Name  Name
	Sides []Comparison
	Node  int
}

// Link joins two nodes.
type Link struct{ From, To Name }

// Command is a set, restart, view or say statement.
type Command struct {
	Slot  int64
	Timed bool // it began with "at SLOT"
	Verb  string
	Name  Name // what is set
	Value Name // free text: the value, the view or the words
	At    Span // the whole statement
}
