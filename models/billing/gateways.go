package billing

import (
	"github.com/stile-console/stile/models/billing/epay"
	"github.com/stile-console/stile/models/billing/gateway"
	"github.com/stile-console/stile/models/billing/stripe"
)

// Gateways lists the payment services. The kinds of method, their forms and the routes of notices follow from it.
var Gateways = []gateway.Gateway{
	stripe.Gateway{},
	epay.Gateway{},
}

// Kind is how a method takes money: through a gateway, or in one of the ways below.
type Kind = gateway.Kind

// The kinds that have no gateway. The test kind is built in, and is offered only in test mode.
const (
	Manual Kind = "manual"
	Test   Kind = "test"
)

// Gateway gives the method's gateway, or false if it has none.
func (m Method) Gateway() (gateway.Gateway, bool) { return gatewayOf(m.Kind) }

func gatewayOf(kind Kind) (gateway.Gateway, bool) {
	for _, listed := range Gateways {
		if listed.Info().Kind == kind {
			return listed, true
		}
	}
	return nil, false
}

// storedKinds lists the kinds of which root can add a method.
func storedKinds() []Kind {
	var kinds []Kind
	for _, listed := range Gateways {
		kinds = append(kinds, listed.Info().Kind)
	}
	return append(kinds, Manual)
}

// NoticeRoute is where a gateway's notices arrive, followed by the method's id.
func NoticeRoute(kind Kind) string { return "/api/pay/" + string(kind) + "/" }
