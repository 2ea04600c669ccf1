"""The page of the chapter triangle."""

from scoreworth_pages.triangle.page import Page

open = Page
