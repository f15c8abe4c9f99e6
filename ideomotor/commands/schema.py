def schema() -> None:
    """Print the JSON Schema of protocols, for other editors."""
    from ideomotor.console.editing.json_schema import schema_text

    print(schema_text(), end="")
