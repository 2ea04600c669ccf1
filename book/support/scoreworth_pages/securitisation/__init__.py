"""The page of the chapter securitisation."""

from scoreworth_pages.securitisation.page import Page

open = Page
