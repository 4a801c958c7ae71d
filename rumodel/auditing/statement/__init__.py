"""Checking someone else's figures against the model, and tracing each difference to where it starts."""

from rumodel.auditing.statement.report import StatementAudit, audit_statement

__all__ = ["StatementAudit", "audit_statement"]
