"""The dashboard's pages. Streamlit runs the numbered files; `components` holds what they share."""
