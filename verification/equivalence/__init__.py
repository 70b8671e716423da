"""A seeded campaign of models that must agree with each other, and with statics."""
