package dialect

import "strings"

// Reply is a whole answer in no API's shape. As an AnswerWriter, it gathers one.
type Reply struct {
	Heading
	Parts []Part
	Stop  Stop
	Usage Usage

	// open is the text or the arguments of the last part.
	open strings.Builder
}

func (r *Reply) Write(delta Delta) {
	switch delta.Kind {
	case TextDelta:
		r.continuePart(TextPart)
	case ThoughtDelta:
		r.continuePart(ThoughtPart)
	case SealDelta:
		r.continuePart(ThoughtPart)
		r.Parts[len(r.Parts)-1].Seal = delta.Seal
	case CallDelta:
		r.beginPart(Part{Kind: CallPart, Call: new(*delta.Call)})
	}
	r.open.WriteString(delta.Text)
}

func (r *Reply) End(stop Stop, usage Usage) {
	r.endPart()
	r.Stop = stop
	r.Usage = usage
}

// Replay writes the reply again, as deltas.
func (r *Reply) Replay(writer AnswerWriter) {
	for _, part := range r.Parts {
		switch part.Kind {
		case TextPart:
			writer.Write(Delta{Kind: TextDelta, Text: part.Text})
		case ThoughtPart:
			if part.Text != "" {
				writer.Write(Delta{Kind: ThoughtDelta, Text: part.Text})
			}
			writer.Write(Delta{Kind: SealDelta, Seal: part.Seal})
		case CallPart:
			writer.Write(Delta{Kind: CallDelta, Call: &Call{ID: part.Call.ID, Tool: part.Call.Tool}})
			writer.Write(Delta{Kind: ArgumentsDelta, Text: part.Call.Arguments})
		}
	}
	writer.End(r.Stop, r.Usage)
}

func (r *Reply) continuePart(kind PartKind) {
	last := len(r.Parts) - 1
	if last < 0 || r.Parts[last].Kind != kind || r.Parts[last].Seal != nil {
		r.beginPart(Part{Kind: kind})
	}
}

func (r *Reply) beginPart(part Part) {
	r.endPart()
	r.Parts = append(r.Parts, part)
}

func (r *Reply) endPart() {
	if len(r.Parts) == 0 {
		return
	}
	if last := &r.Parts[len(r.Parts)-1]; last.Kind == CallPart {
		last.Call.Arguments = r.open.String()
	} else {
		last.Text = r.open.String()
	}
	r.open.Reset()
}
