"""The page of the chapter portfolio."""

from scoreworth_pages.portfolio.page import Page

open = Page
