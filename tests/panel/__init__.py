"""The panel's side of the server, through a real websocket."""
