"""What all pages share: the chapter, its tables and the parts of a chart."""
