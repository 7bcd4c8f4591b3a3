"""Random inputs of many families, against answers that kdvrh did not compute in that way."""
