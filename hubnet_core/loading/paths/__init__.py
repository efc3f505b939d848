"""Which paths a load may take, and finding them. Every method and the bound get their paths here."""
