"""Reading the JSON of requests and scenario files into the service's own types."""
