package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/billing"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const methodsPath = "/admin/payments"

// MethodList lists the payment methods.
func MethodList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Billing.Methods(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Methods(page))
}

// MethodShow shows a payment method.
func MethodShow(c *web.Context) error {
	method, err := c.Billing.Method(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	notices, err := c.Billing.Notices(c.Ctx, method.ID, paging)
	if err != nil {
		return err
	}
	hasOrders, err := c.Billing.HasOrders(c.Ctx, method.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Method(method, hasOrders, notices))
}

// MethodCreate adds a payment method.
func MethodCreate(c *web.Context) error {
	form := c.Form()
	input := methodInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	method, err := c.Billing.CreateMethod(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path(methodsPath+"/%d", method.ID), "Added %s.", method.Name)
}

// MethodSave replaces a payment method.
func MethodSave(c *web.Context) error {
	form := c.Form()
	input := methodInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	method, err := c.Billing.UpdateMethod(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path(methodsPath+"/%d", method.ID), "Saved.")
}

// MethodDelete removes a payment method, or archives one that has orders.
func MethodDelete(c *web.Context) error {
	archived, err := c.Billing.DeleteMethod(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	if archived {
		return c.Done(methodsPath, "Archived.")
	}
	return c.Done(methodsPath, "Deleted.")
}

func methodInput(form *web.Input) billing.MethodInput {
	return billing.MethodInput{
		Method: billing.Method{
			Name: form.Text("name"), Kind: billing.Kind(form.Text("kind")), Enabled: form.Bool("enabled"),
			Currency: money.Currency(form.Text("currency")), Rate: form.Dollars("rate"), GatewayURL: form.Text("gateway_url"),
			MerchantID: form.Text("merchant_id"), PayType: form.Text("pay_type"), Instructions: form.Text("instructions"),
		},
		PlainSecret: form.Text("secret"), PlainWebhookSecret: form.Text("webhook_secret"), SeenVersion: form.Version(),
		RateLeftOut: form.OptionalDollars("rate") == nil,
	}
}
