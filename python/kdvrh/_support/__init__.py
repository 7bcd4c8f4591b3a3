"""What every layer shares: types, checks of arguments, messages, files and locks."""
