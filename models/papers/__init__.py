"""The papers behind the models: what each printed, beside what its equations give."""
