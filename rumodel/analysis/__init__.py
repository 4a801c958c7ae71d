"""What is asked of the model: results, sensitivity, risk, solving, auctions and audits."""
