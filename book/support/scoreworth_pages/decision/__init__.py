"""The page of the chapter decision."""

from scoreworth_pages.decision.page import Page

open = Page
