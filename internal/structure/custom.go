package structure

import "github.com/concgen/concgen/internal/support/model"

// Custom is the word for any hand-written type, which is checked through its exported methods. It has
// no operations and no algorithms, so it is in no list of structures.
const Custom Name = "custom"

var custom = &Description{
	Name: Custom, Family: Unknown, Holds: Nothing,
	Keys:  Keys{Takes: []string{"model"}},
	Rules: &model.Rules{},
}
