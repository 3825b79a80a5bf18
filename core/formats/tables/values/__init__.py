"""Single cells as people and ERP systems write them: numbers, times, dates, labels, lists and statuses."""
