"""What pages are made with: links, charts and spreadsheets."""
