package listprice

import "slices"

// modelID tells apart the entries of two providers for one model.
type modelID struct{ provider, model string }

func (f File) byID() map[modelID]model {
	models := map[modelID]model{}
	for _, seller := range f.Providers {
		for _, one := range seller.Models {
			models[modelID{seller.ID, one.ID}] = one
		}
	}
	return models
}

// over lays a file over an older one, whose entries stay where the file has none that can be taken.
func (f File) over(older File) File {
	olderModels := older.byID()
	newer := f.without(func(id modelID, one model) bool {
		if _, listed := olderModels[id]; !listed {
			return false
		}
		_, err := one.ratesOn(f.Date)
		return err != nil
	})
	newerModels := newer.byID()
	rest := older.without(func(id modelID, _ model) bool {
		_, replaced := newerModels[id]
		return replaced
	})
	return File{Date: f.Date, Providers: slices.Concat(newer.Providers, rest.Providers)}
}

func (f File) without(drop func(modelID, model) bool) File {
	kept := File{Date: f.Date}
	for _, seller := range f.Providers {
		isDropped := func(one model) bool { return drop(modelID{seller.ID, one.ID}, one) }
		seller.Models = slices.DeleteFunc(slices.Clone(seller.Models), isDropped)
		kept.Providers = append(kept.Providers, seller)
	}
	return kept
}

// compare sorts a file's entries by what they would do to a list on a day.
func (f File) compare(list File, day string) Imported {
	var result Imported
	listed := list.byID()
	for _, seller := range f.Providers {
		for _, one := range seller.Models {
			rates, err := one.ratesOn(day)
			old, oldErr := listed[modelID{seller.ID, one.ID}].ratesOn(day)
			switch {
			case err != nil:
				result.Refused = append(result.Refused, Refusal{Provider: seller.ID, Model: one.ID, Why: err})
			case oldErr != nil:
				result.Added++
			case old.Equal(rates):
				result.Kept++
			default:
				result.Changed++
			}
		}
	}
	return result
}
