"""What every page of the panel shares on the server. The pages are in frontend/."""
