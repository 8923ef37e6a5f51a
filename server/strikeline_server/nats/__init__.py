"""Publishing the feed and executions to NATS JetStream."""
