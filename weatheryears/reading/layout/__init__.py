"""Second, where the headings are and what each column is for."""
