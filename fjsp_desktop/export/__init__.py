"""Images, PDF and printing, all by way of the chart's painter."""
