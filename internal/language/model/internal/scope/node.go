package scope

import (
	"slices"

	"driftscope/internal/language/model/internal/limit"
	"driftscope/internal/language/syntax"
)

// nodeMember is one node that a node statement makes.
type nodeMember struct {
	node  int
	bound []Binding
}

// DefineNodes makes the members of every node statement, and returns them in order.
func (s *Scope) DefineNodes() (nodes []syntax.Name) {
	s.members = make([][]nodeMember, len(s.Nodes))
	for i := range s.Nodes {
		declared := &s.Nodes[i]
		name := declared.Name
		if s.names.is(name.Text, IndexName) && name.Subscripts == nil {
			panic(s.Errorf(name.At, "%s is an index, and cannot name a node", name.Text).Fix("for a node for each value, write: node N[%s]", name.Text))
		}
		s.declareIn(&s.nodes, name, NodeName)
		s.Repeat(&declared.Statement, Quota{"nodes", len(nodes), limit.Nodes}, []syntax.Member{name}, func() {
			member := s.newMember(&s.nodes, name)
			_, taken := s.nodes.places[member]
			if taken {
				panic(s.Errorf(name.At, "there is already a node called %s", member))
			}
			s.nodes.places[member] = len(nodes)
			s.members[i] = append(s.members[i], nodeMember{len(nodes), slices.Clone(s.bound)})
			nodes = append(nodes, syntax.Name{Text: member, At: name.At})
		})
	}
	return nodes
}

// FindNode returns the place of a node.
func (s *Scope) FindNode(name syntax.Member) int {
	if s.nodes.families[name.Text] == nil {
		panic(s.Errorf(name.At, "unknown node %s", name.Text).Suggest(name.Text, s.nodes.order))
	}
	_, node := s.find(&s.nodes, name.Text, name.Subscripts, name.At)
	return node
}

// InNodes calls visit in each member of the node that a statement stands in.
func (s *Scope) InNodes(statement *syntax.Statement, visit func()) {
	if statement.Node == syntax.Outside {
		visit()
		return
	}
	outer := s.place
	for _, member := range s.members[statement.Node] {
		s.node = member.node
		s.bound = slices.Clone(member.bound)
		visit()
	}
	s.place = outer
}
