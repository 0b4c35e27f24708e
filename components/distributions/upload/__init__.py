"""From an uploaded file to data on the page: the preview, the form and its corrections."""
