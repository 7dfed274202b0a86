-- One row per predictor and variant that the scorecard reads, with the words that its reasons use for a flag.
{{ needs(scope and scope.scorecard_features) }}
select distinct counted.predictor, counted.variant, words.before_bin as phrase
from ({{ package('scorecard_group_rows', predictors=scope.settings.predictors) }}) as counted
inner join ({{ package('reason_phrases', predictors=scope.settings.predictors) }}) as words
    on counted.predictor = words.predictor and counted.variant = words.variant
order by 1, 2
