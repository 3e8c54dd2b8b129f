package check

import (
	"bytes"
	"encoding/json"
)

// Nullable is an input with three cases: left out, null, or a value.
type Nullable[T any] struct {
	Given bool
	Value *T
}

// Given makes a Nullable that was sent; nil stands for null.
func Given[T any](value *T) Nullable[T] {
	return Nullable[T]{Given: true, Value: value}
}

// AssignTo copies the input over a stored value when it was given.
func (n Nullable[T]) AssignTo(stored **T) {
	if n.Given {
		*stored = n.Value
	}
}

// UnmarshalJSON is only called for a field that is present, which is what tells null from left out.
func (n *Nullable[T]) UnmarshalJSON(data []byte) error {
	n.Given = true
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	return decoder.Decode(&n.Value)
}
