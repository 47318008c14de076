"""A fit's uncertainty: profile-likelihood intervals, identifiability and the joint distribution."""
