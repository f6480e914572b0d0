"""Reports for people: each is one HTML file, with no script and no request to anywhere."""
