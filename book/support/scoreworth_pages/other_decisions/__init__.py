"""The page of the chapter other-decisions."""

from scoreworth_pages.other_decisions.page import Page

open = Page
