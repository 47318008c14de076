"""One folder for each view. No view imports another: what two share goes on a lower floor."""
