"""A multiple alignment as text, HTML, a picture or a Biopython object. Each is imported when first asked for."""
