/** The forecast measure, and the simple rules that a model is held against. */
package tawrmac.model.backtest;
