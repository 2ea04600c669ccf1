"""The page of the chapter review."""

from scoreworth_pages.review.page import Page

open = Page
