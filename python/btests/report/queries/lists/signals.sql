-- One row per predictor and variant that the scorecard reads, with the words that its reasons use for a flag.
{{ needs(scope and scope.run_id and scope.settings.strategy == 'recommended' and ref('int_btests__run_bins')) }}
select distinct predictor, variant, before_bin as phrase
from ({{ package('scorecard_phrases', predictors=scope.settings.predictors) }}) as phrases
order by 1, 2
