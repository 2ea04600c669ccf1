"""The page of the chapter profit-scoring."""

from scoreworth_pages.profit_scoring.page import Page

open = Page
