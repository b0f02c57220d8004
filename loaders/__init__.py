"""The readers of each kind of file. They give statements, and open no store or network."""
