"""The page of the chapter index."""

from scoreworth_pages.index.page import Page

open = Page
