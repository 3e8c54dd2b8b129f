package channel

import "context"

// Draft gives the first credential of a channel as it would be after an edit, to try it before it is saved.
// Id 0 is a new channel.
func (s *Store) Draft(ctx context.Context, id int64, input Input) (Credential, error) {
	channel, err := s.storedOrNew(ctx, id)
	if err != nil {
		return Credential{}, err
	}
	if err := s.checkHosts(ctx, input); err != nil {
		return Credential{}, err
	}
	if err := s.applyConnection(input, &channel); err != nil {
		return Credential{}, err
	}
	upstream, err := s.open(channel)
	if err != nil {
		return Credential{}, err
	}
	return upstream.Credentials[0], nil
}

// DraftAddress gives a channel with the address and the auth that an edit would give it. It looks no name up.
func (s *Store) DraftAddress(ctx context.Context, id int64, input Input) (Channel, error) {
	channel, err := s.storedOrNew(ctx, id)
	if err != nil {
		return Channel{}, err
	}
	hidden, err := s.openExtras(channel)
	if err != nil {
		return Channel{}, err
	}
	if err := applyAddress(input, &channel, &hidden); err != nil {
		return Channel{}, err
	}
	if err := applyAuth(input.Auth, &channel); err != nil {
		return Channel{}, err
	}
	return channel, nil
}

func (s *Store) storedOrNew(ctx context.Context, id int64) (Channel, error) {
	if id == 0 {
		return Channel{}, nil
	}
	return s.Get(ctx, id)
}
