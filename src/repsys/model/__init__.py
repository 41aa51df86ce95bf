"""The generative model: graphs, reputations, ratings and attacks."""
