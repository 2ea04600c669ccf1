"""The page of the chapter scorecard."""

from scoreworth_pages.scorecard.page import Page

open = Page
