"""The page of the chapter combination."""

from scoreworth_pages.combination.page import Page

open = Page
