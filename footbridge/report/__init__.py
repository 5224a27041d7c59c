"""What is published from a result: report.html, pictures and tables."""
