"""The page of the chapter pricing."""

from scoreworth_pages.pricing.page import Page

open = Page
