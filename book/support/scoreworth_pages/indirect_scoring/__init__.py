"""The page of the chapter indirect-scoring."""

from scoreworth_pages.indirect_scoring.page import Page

open = Page
